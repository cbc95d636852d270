-- Scripts see each library through an empty table. The first change makes a copy behind it, which ends with the run.
local sandbox = ...
local copy, globals, noteTraces = sandbox.copy, sandbox.globals, sandbox.host.noteTraces
local base, next = _G, next

local stringMeta = getmetatable("")
stringMeta.__metatable = false

local originals, isView = {}, {}

local function show(meta, library)
  meta.__index = library
  -- A function that the script adds to the library is also a method of strings.
  if originals[meta] == sandbox.libraries.string then
    stringMeta.__index = library
  end
end

for name, library in pairs(sandbox.libraries) do
  local meta = { __metatable = false }

  local function ownCopy()
    if meta.__index == library then
      noteTraces()
      show(meta, copy(library))
    end
    return meta.__index
  end

  function meta.__newindex(_, key, value)
    ownCopy()[key] = value
  end

  function meta.__pairs()
    return next, ownCopy(), nil
  end

  originals[meta] = library
  show(meta, library)
  globals[name] = setmetatable({}, meta)
  isView[globals[name]] = true
end

function globals.rawset(target, key, value)
  if isView[target] then
    target[key] = value
    return target
  end
  return base.rawset(target, key, value)
end

function sandbox.restoreLibraries()
  for meta, library in next, originals do
    show(meta, library)
  end
end
