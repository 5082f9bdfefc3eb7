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
  # Pastes, keys and previews live on the first server alone.
  if (req.url ~ "^/(paste|-/(git|metrics|preview))([/?]|$)") {
    set req.backend_hint = first;
    return (pass);
  }
  set req.backend_hint = replicas.backend();
  unset req.http.Cookie;
}

sub vcl_backend_error {
  # A replica that has just died is still taken for healthy, so try the other.
  if (!bereq.uncacheable && bereq.retries < 3) {
    return (retry);
  }
}
