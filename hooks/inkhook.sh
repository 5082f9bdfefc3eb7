# Shared by Inkhook's hooks. The server rewrites this file at every start.
# Git runs hooks inside repo.git, so the socket's path is short, and stays right when the site is moved.

PATH=$PATH:/usr/local/bin:/usr/bin:/bin
newline='
'

# Prints the server's response. Returns 0 for passed, 1 for refused, and 2 when there was no verdict.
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

# Posts stdin to the server's /$1. A push does this twice, and Perl starts in a fraction of Node's time, or curl's.
# The constants are Linux's, because loading the Socket module is slow. On other systems this fails, and Node is used.
post_by_perl() {
  LC_ALL=C perl -e '
    socket(S, 1, 1, 0) and connect(S, pack("S Z*", 1, "../run/control.sock")) or exit;
    $body = join("", <STDIN>);
    select(S); $| = 1; print "POST /$ARGV[0] HTTP/1.0\r\nContent-Length: ", length($body), "\r\n\r\n", $body;
    select(STDOUT); $| = 1; print while <S>;' "$1"
}

# Sends $request for the hook $1. Node can also check a push while the server is down. Returns the same statuses as relay.
ask() {
  printf '%s' "$request" | post_by_perl "$1" 2>/dev/null | relay
  case $? in 0) return 0 ;; 1) return 1 ;; esac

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
