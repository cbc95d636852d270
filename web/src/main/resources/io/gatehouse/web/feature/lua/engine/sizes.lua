-- The library functions that could fill the memory, or run for long, within a single instruction. Each pays first.
local sandbox = ...
local host, reserve = sandbox.host, sandbox.reserve
local string, table, os, metatableOf = string, table, os, debug.getmetatable
local error, rawget, tonumber, tostring, type = error, rawget, tonumber, tostring, type

local strings, tables, system = sandbox.library("string"), sandbox.library("table"), sandbox.libraries.os

local SMALL = 4096
local NUMBER = 32

local function size(value)
  return type(value) == "string" and #value or NUMBER
end

local function afford(bytes)
  if bytes > SMALL then
    reserve(bytes)
  end
end

strings.dump = nil

function strings.rep(text, count, separator)
  local each = size(text) + size(separator or "")
  if each == 0 then
    return ""
  end
  afford(each * 1.0 * (tonumber(count) or 0))
  return string.rep(text, count, separator)
end

function strings.format(format, ...)
  local values = table.pack(...)
  local bytes = size(format)
  for i = 1, values.n do
    local value = values[i]
    local meta = type(value) == "table" and metatableOf(value)
    if meta and rawget(meta, "__tostring") then
      value = tostring(value)
      values[i] = value
    elseif meta then
      value = rawget(meta, "__name")
    end
    bytes = bytes + size(value) + 100
  end
  afford(bytes)
  return string.format(format, table.unpack(values, 1, values.n))
end

function strings.pack(format, ...)
  local values = table.pack(...)
  local bytes = size(format) * 16
  for width in string.gmatch(format, "%d+") do
    bytes = bytes + tonumber(width) * 1.0
  end
  for i = 1, values.n do
    bytes = bytes + size(values[i])
  end
  afford(bytes)
  return string.pack(format, ...)
end

function tables.concat(list, separator, first, last)
  if type(list) ~= "table" then
    return table.concat(list)
  end
  first, last = tonumber(first or 1), tonumber(last or #list)
  local items = metatableOf(list) and {} or list
  local bytes, between = 0, size(separator or "")
  for i = first, last do
    local item = list[i]
    items[i] = item
    if item == nil then
      break
    end
    bytes = bytes + between + (type(item) == "string" and #item or NUMBER)
  end
  afford(bytes)
  return table.concat(items, separator, first, last)
end

local function move(from, first, last, place, to)
  local count = (tonumber(last) or 0) * 1.0 - (tonumber(first) or 0)
  if count > 64 then
    host.spend(count / 4)
    -- Within one table only a metamethod can bring values that take new room.
    if count > SMALL and (not rawequal(to or from, from) or metatableOf(from)) then
      reserve(count * 16)
    end
  end
  return table.move(from, first, last, place, to)
end

tables.move = move

local function requirePosition(position, most, name)
  position = math.tointeger(position)
  if not position or position < 1 or position > most then
    error("bad argument #2 to '" .. name .. "' (position out of bounds)")
  end
  return position
end

local function insertAt(list, position, value)
  local last = #list
  position = requirePosition(position, last + 1, "insert")
  move(list, position, last, position + 1)
  list[position] = value
end

function tables.insert(list, ...)
  if select("#", ...) == 2 and type(list) == "table" then
    return insertAt(list, ...)
  end
  return table.insert(list, ...)
end

function tables.remove(list, position)
  local last = type(list) == "table" and #list
  if position == nil or not last or position == last then
    return table.remove(list)
  end
  position = requirePosition(position, last + 1, "remove")
  local value = list[position]
  move(list, position + 1, last, position)
  list[math.max(position, last)] = nil
  return value
end

local function ascending(left, right)
  return left < right
end

-- Comparisons in Lua are counted.
function tables.sort(list, before)
  return table.sort(list, before == nil and ascending or function(left, right)
    return before(left, right)
  end)
end

-- The C library has one buffer for dates, which all threads share.
function system.date(format, time)
  afford(size(format) * 16)
  return host.alone(os.date, format, time)
end
