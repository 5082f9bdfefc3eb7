{
  const { copy, copied } = document.currentScript.dataset;
  // Browsers offer the clipboard only over HTTPS and on localhost.
  for (const code of navigator.clipboard ? document.querySelectorAll("pre[tabindex] > code") : []) {
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "copy-code", textContent: copy, ariaLive: "polite" });
    button.onclick = async () => {
      await navigator.clipboard.writeText(code.textContent.replace(/\n$/, ""));
      button.textContent = copied;
      setTimeout(() => button.replaceChildren(copy), 2000);
    };
    code.parentNode.before(button);
  }
}
