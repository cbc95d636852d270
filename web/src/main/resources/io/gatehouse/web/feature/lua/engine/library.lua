-- What scripts may use of Lua's own library. The parts that follow replace some of it.
local sandbox = ...

local function pick(from, names)
  local picked = {}
  for name in string.gmatch(names, "%S+") do
    picked[name] = from[name]
  end
  return picked
end

function sandbox.copy(original)
  local copy = {}
  for name, value in next, original do
    copy[name] = value
  end
  return copy
end

sandbox.globals = pick(_G, [[
  _VERSION assert error getmetatable ipairs next pairs rawequal rawget rawlen select tonumber tostring type
]])

sandbox.libraries = { os = pick(os, "clock difftime time") }

function sandbox.library(name)
  sandbox.libraries[name] = sandbox.copy(_G[name])
  return sandbox.libraries[name]
end

sandbox.library("utf8")

local numbers = sandbox.library("math")

math.randomseed(sandbox.seed)

-- One run's seed must not decide the next one's numbers.
function numbers.randomseed(...)
  sandbox.host.noteTraces()
  sandbox.laterSeed = sandbox.laterSeed or math.random(0)
  return math.randomseed(...)
end
