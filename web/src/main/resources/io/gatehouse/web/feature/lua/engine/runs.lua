-- Gives each run of the script globals of its own. Scripts can change no table that outlives their run.
-- Every request pays for runs.begin, so whatever else a run may need is made when it is first named.
local sandbox = ...
local constructors, copy = sandbox.constructors, sandbox.copy
local globals, libraries = sandbox.globals, sandbox.libraries
local error, rawset, setmetatable, type = error, rawset, setmetatable, type

local current
local makers = {}

function makers._G()
  return current
end

function makers.package()
  return { path = "", cpath = "", loaded = {}, preload = {} }
end

function makers.nevis()
  local function constructor(name)
    return { new = constructors[name] }
  end
  return {
    filter = { lua = { request = constructor("request"), response = constructor("response") } },
    io = { tracer = constructor("tracer") },
  }
end

setmetatable(globals, {
  __index = function(_, name)
    local value = makers[name] and makers[name]()
    if value then
      rawset(current, name, value)
    end
    return value
  end,
})

for name, value in pairs(sandbox.variables) do
  globals[name] = value
end

function globals.load(source, name, _, ...)
  if type(source) ~= "string" then
    error("bad argument #1 to 'load' (string expected, got " .. type(source) .. ")")
  end
  if select("#", ...) == 0 then
    return load(source, name, "t", current)
  end
  return load(source, name, "t", (...))
end

function globals.require(name)
  local package = current.package
  if package.loaded[name] == nil then
    local own, builtIn = package.preload[name], sandbox.modules[string.match(name, "%f[%w]%w*$") or ""]
    if own then
      package.loaded[name] = own(name) or true
    elseif libraries[name] then
      package.loaded[name] = current[name]
    elseif builtIn then
      package.loaded[name] = copy(builtIn)
    else
      error("module '" .. name .. "' not found: there are Encoders, GlobalStore and Utils")
    end
  end
  return package.loaded[name]
end

function globals.print(...)
  local words = table.pack(...)
  for i = 1, words.n do
    words[i] = tostring(words[i])
  end
  constructors.tracer():info(libraries.table.concat(words, " ", 1, words.n))
end

local runs = {}

local environmentMeta = { __index = globals, __metatable = false }
local first, second = sandbox.chunks[1], sandbox.chunks[2]

function runs.begin()
  -- The empty fields make room, which saves growing the table for the first globals.
  local environment = setmetatable({ a = nil, b = nil, c = nil, d = nil }, environmentMeta)
  current = environment
  first(environment)
  if second then
    second(environment)
  end
  return environment
end

function runs.clear()
  sandbox.restoreLibraries()
  if sandbox.laterSeed then
    math.randomseed(sandbox.laterSeed)
  end
  current, sandbox.lastSubject, sandbox.laterSeed = nil, nil, nil
  sandbox.shrink()
end

-- The sandbox has no line numbers, so the innermost line that is known is the script's.
function runs.explain(problem)
  local text = (type(problem) == "string" or type(problem) == "number") and tostring(problem)
    or "the script raised a " .. type(problem) .. " as an error"
  for level = 2, 30 do
    local frame = debug.getinfo(level, "Sl")
    if frame and frame.currentline > 0 then
      local located = string.find(string.sub(text, 1, 100), ":%d+: ")
      return located and text or frame.short_src .. ":" .. frame.currentline .. ": " .. text
    end
  end
  return text
end

-- The gateway answers an iterate method with a list of names and values in turn.
local function iterating(method)
  return function(object)
    local list, at = method(object), 0
    return function()
      at = at + 2
      return list[at - 1], list[at]
    end
  end
end

function runs.metatable(kind, methods)
  for name, method in pairs(methods) do
    if string.find(name, "^iterate") then
      methods[name] = iterating(method)
    end
  end
  return { __index = methods, __name = kind, __metatable = false }
end

sandbox.watch(coroutine.running())

return runs
