-- For wrk: asks for each path in a file in turn, as a different client each time, so that rate limits stay on.
-- With a second argument it stops after one round, and prints how long that took.
local ffi = require("ffi")
ffi.cdef("typedef struct { long s; long us; } timeval; int gettimeofday(timeval *, void *);")

local function now()
  local time = ffi.new("timeval")
  ffi.C.gettimeofday(time, nil)
  return tonumber(time.s) + tonumber(time.us) / 1e6
end

local paths, asked, answered, began = {}, 0, 0, nil

function init(args)
  for path in io.lines(args[1]) do paths[#paths + 1] = path end
  if not args[2] then return end
  response = function(status)
    if status ~= 200 then print("Non-2xx " .. status) os.exit(1) end
    answered = answered + 1
    if answered == #paths then print("Requests/sec: " .. answered / (now() - began)) os.exit(0) end
  end
end

function request()
  began = began or now()
  asked = asked + 1
  local headers = { ["Accept-Encoding"] = "gzip", ["X-Forwarded-For"] = "198.18." .. asked % 251 .. "." .. asked % 241 }
  return wrk.format("GET", paths[asked % #paths + 1], headers)
end
