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
  _VERSION assert error getmetatable ipairs next pairs rawequal rawget rawlen rawset select tonumber tostring type
]])

sandbox.libraries = { os = pick(os, "clock difftime time") }

function sandbox.library(name)
  sandbox.libraries[name] = sandbox.copy(_G[name])
  return sandbox.libraries[name]
end

sandbox.library("utf8")

local numbers = sandbox.library("math")
local laterSeed

math.randomseed(sandbox.seed)

function numbers.randomseed(...)
  laterSeed = laterSeed or math.random(0)
  return math.randomseed(...)
end

-- One request's seed must not decide the next one's numbers.
function sandbox.forgetSeed()
  if laterSeed then
    math.randomseed(laterSeed)
    laterSeed = nil
  end
end
