-- Gives each run of the script globals of its own. Scripts can reach no table that outlives their run: libraries are
-- copied when they are first named, and shared metatables are hidden.
local sandbox = ...
local constructors, arm, copy = sandbox.constructors, sandbox.arm, sandbox.copy
local globals, libraries, chunks = sandbox.globals, sandbox.libraries, sandbox.chunks
local collect, setupvalue = collectgarbage, debug.setupvalue
local error, rawget, rawset, setmetatable, type = error, rawget, rawset, setmetatable, type

local SPARE_KILOBYTES = 1024

local current
local stringMeta = getmetatable("")
stringMeta.__metatable = false
stringMeta.__index = libraries.string

local makers = {}

for name, library in pairs(libraries) do
  makers[name] = function()
    return copy(library)
  end
end

-- So that a function which the script adds to the library is also a method of strings.
function makers.string()
  stringMeta.__index = copy(libraries.string)
  return stringMeta.__index
end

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

local environmentMeta = {
  __metatable = false,
  __index = function(environment, name)
    local value = globals[name]
    if value == nil and makers[name] then
      value = makers[name]()
    end
    if value ~= nil then
      rawset(environment, name, value)
    end
    return value
  end,
}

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

function runs.begin()
  arm()
  current = setmetatable({}, environmentMeta)
  for i = 1, #chunks do
    setupvalue(chunks[i], 1, current)
    chunks[i]()
  end
end

function runs.defines(name)
  return type(rawget(current, name)) == "function"
end

function runs.call(name, ...)
  local hook = rawget(current, name)
  if type(hook) ~= "function" then
    error("'" .. name .. "' is not a function")
  end
  return (hook(...))
end

function runs.finish()
  current, sandbox.lastSubject, stringMeta.__index = nil, nil, libraries.string
  for i = 1, #chunks do
    setupvalue(chunks[i], 1, nil)
  end
  sandbox.forgetSeed()
  if collect("count") > SPARE_KILOBYTES then
    collect()
  end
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
