-- The functions that catch errors or start coroutines. Lua switches hooks off while it runs finalizers, and after an
-- error in a hook until a pcall has caught it. No code of a script may run at those times.
local sandbox = ...
local spend, watch, base = sandbox.host.spend, sandbox.watch, _G
local error, pcall, rawget, type = error, pcall, rawget, type

local safe, coroutines = sandbox.globals, sandbox.library("coroutine")

local CATCH = 100

local function caught(ok, ...)
  if not ok then
    spend(CATCH)
  end
  return ok, ...
end

local function raised(ok, ...)
  if not ok then
    error((...), 0)
  end
  return ...
end

local function handled(handler, ok, ...)
  if ok then
    return true, ...
  end
  local _, result = caught(pcall(handler, (...)))
  return false, result
end

local function requireFunction(value, place)
  if type(value) ~= "function" then
    error("bad argument " .. place .. " (function expected, got " .. type(value) .. ")")
  end
end

function safe.pcall(...)
  return caught(base.pcall(...))
end

function safe.xpcall(body, handler, ...)
  requireFunction(handler, "#2 to 'xpcall'")
  return handled(handler, caught(pcall(body, ...)))
end

function safe.setmetatable(...)
  local _, meta = ...
  if type(meta) == "table" and rawget(meta, "__gc") ~= nil then
    error("scripts cannot have finalizers (__gc)")
  end
  return base.setmetatable(...)
end

function safe.collectgarbage(option)
  if option == "count" then
    return base.collectgarbage("count")
  end
  return 0
end

local function create(body)
  requireFunction(body, "#1 to 'create'")
  local thread = coroutine.create(function(...)
    return raised(pcall(body, ...))
  end)
  watch(thread)
  return thread
end

coroutines.create = create

function coroutines.resume(...)
  return caught(coroutine.resume(...))
end

function coroutines.close(...)
  return caught(coroutine.close(...))
end

function coroutines.wrap(body)
  local thread = create(body)
  return function(...)
    return raised(coroutine.resume(thread, ...))
  end
end
