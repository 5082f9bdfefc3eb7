vcl 4.1;

import directors;

probe health { .url = "/-/health"; .interval = 2s; .window = 3; .threshold = 2; .initial = 2; }

# Put your own servers here.
backend first { .host = "192.0.2.1"; .port = "3000"; .probe = health; }
backend second { .host = "192.0.2.2"; .port = "3000"; .probe = health; }

sub vcl_init {
  new replicas = directors.round_robin();
  replicas.add_backend(first);
  replicas.add_backend(second);
}

sub vcl_recv {
  # Pastes, keys, previews, replies and followers live on the first server alone.
  if (req.url ~ "^/(paste|\.well-known/webfinger|-/(?!img|card|math|replies|feeds|health)\w+)([/?]|$)"
      || req.http.Accept ~ "(activity|ld)\+json") {
    set req.backend_hint = first;
    return (pass);
  }
  set req.backend_hint = replicas.backend();
  unset req.http.Cookie;
  # An old copy stands in for long only once a fetch has failed.
  if (req.restarts == 0) {
    set req.grace = 10s;
  } else {
    set req.grace = 24h;
  }
}

sub vcl_backend_response {
  if (!bereq.uncacheable) {
    # An error must not replace the copy that bridges it.
    if (beresp.status >= 500) {
      return (abandon);
    }
    set beresp.grace = 24h;
  }
}

sub vcl_backend_error {
  # A replica that has just died is still taken for healthy, so try the other.
  if (!bereq.uncacheable) {
    if (bereq.retries < 3) {
      return (retry);
    }
    return (abandon);
  }
}

sub vcl_synth {
  # An abandoned fetch ends here.
  if (resp.status == 503 && req.restarts == 0 && (req.method == "GET" || req.method == "HEAD")) {
    return (restart);
  }
}
