# Shared by Inkhook's hooks. The server rewrites this file at every start.
# Git runs hooks inside repo.git, so the socket's path is short, and stays right when the site is moved.

PATH=$PATH:/usr/local/bin:/usr/bin:/bin
newline='
'

# Reading git's files saves starting git. If they have another format, the server asks git instead.
head= tip=
read -r _ head 2>/dev/null <HEAD

# Posts stdin to the server's /$1, and prints the text of the response. Returns 0 for passed and 10 for refused.
# A push does this twice, and Perl starts in a fraction of Node's time, or curl's.
# The constants are Linux's, because loading the Socket module is slow. On other systems this fails, and Node is used.
post_by_perl() {
  LC_ALL=C perl -e '
    socket(S, 1, 1, 0) and connect(S, pack("S Z*", 1, "../run/control.sock")) or exit 2;
    $body = join("", <STDIN>);
    select(S); $| = 1; print "POST /$ARGV[0] HTTP/1.0\r\nContent-Length: ", length($body), "\r\n\r\n", $body;
    select(STDOUT); $| = 1;
    while (<S>) { exit 0 if /^passed$/; exit 10 if /^refused$/; print if s/^> // }
    exit 2;' "$1"
}

# Sends $request for the hook $1. Returns 0 for passed, 1 for refused, and 2 when there was no verdict.
ask() {
  printf '%s' "$request" | post_by_perl "$1" >&2 2>/dev/null
  case $? in 0) return 0 ;; 10) return 1 ;; esac

  # Node can also check a push while the server is down.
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
