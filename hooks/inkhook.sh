# Shared by Inkhook's hooks. The server rewrites this file at every start.
# Git runs hooks inside repo.git, so the socket's path is short, and stays right when the site is moved.

PATH=$PATH:/usr/local/bin:/usr/bin:/bin
newline='
'

# Shows the server's answer. Returns 0 for passed, 1 for refused, and 2 when there was no verdict.
relay() {
  while IFS= read -r line; do
    case $line in
      '> '*) printf '%s\n' "${line#??}" >&2 ;;
      passed) return 0 ;;
      refused) return 1 ;;
    esac
  done
  return 2
}

# Sends $request for the hook $1. Returns as relay does.
ask() {
  # curl starts in a tenth of Node's time.
  if [ -S ../run/control.sock ] && command -v curl >/dev/null; then
    printf '%s' "$request" |
      curl -q -sN --noproxy '*' -H Expect: --unix-socket ../run/control.sock --data-binary @- "http://inkhook/$1" | relay
    case $? in 0) return 0 ;; 1) return 1 ;; esac
  fi
  . hooks/inkhook-paths.sh
  if [ -x "$inkhook_node" ] && [ -r "$inkhook_program" ]; then
    set -- "$inkhook_node" "$inkhook_program" --site .. hook "$1"
  elif command -v inkhook >/dev/null; then
    set -- inkhook --site .. hook "$1"
  else
    return 2
  fi
  printf '%s' "$request" | "$@" || return 1
}
