-- Counts instructions and watches memory. The gateway keeps the account: once it is overdrawn, every call of
-- host.spend raises an error, so catching one gains nothing.
local sandbox = ...
local host, limit = sandbox.host, sandbox.maxMemory
local collect, sethook, setmetatable, spend = collectgarbage, debug.sethook, setmetatable, host.spend

local INTERVAL = 1000
local IDLE_KILOBYTES = 512

-- Stops the script unless that many more bytes fit.
local function reserve(bytes)
  if collect("count") * 1024 + bytes > limit then
    collect()
    if collect("count") * 1024 + bytes > limit then
      host.outOfMemory()
    end
  end
end

local check
local sentinel = {}
local living = setmetatable({}, { __mode = "v" })

local function arm()
  if not living[1] then
    living[1] = setmetatable({}, sentinel)
  end
end

-- A string can double forty times within one interval. The collector runs whenever the heap has doubled, so each of
-- its cycles brings the next check forward.
function sentinel.__gc()
  arm()
  sethook(check, "", 1)
end

-- If this raises an error the interval stays at one, and not even a __close handler gets to run.
function check()
  sethook(check, "", 1)
  spend(INTERVAL)
  if collect("count") > IDLE_KILOBYTES then
    host.noteTraces()
    reserve(0)
  end
  arm()
  sethook(check, "", INTERVAL)
end

-- A step this large is a whole cycle.
collect("incremental", 200, 100, 40)
arm()

sandbox.reserve = reserve

function sandbox.shrink()
  if collect("count") > IDLE_KILOBYTES then
    collect()
  end
end

function sandbox.watch(thread)
  spend(INTERVAL)
  sethook(thread, check, "", INTERVAL)
end
