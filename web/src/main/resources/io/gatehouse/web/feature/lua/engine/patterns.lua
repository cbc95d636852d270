-- Lua's matcher backtracks, and no hook can interrupt it. Unless even the worst case is short, the gateway first
-- counts the steps that the match will take, and charges them.
local sandbox = ...
local rehearse, reserve = sandbox.host.rehearse, sandbox.reserve
local string, tonumber, tostring, type = string, tonumber, tostring, type

local strings = sandbox.libraries.string

local HARMLESS = 200000
local LARGE = 65536
local MAX_KNOWN = 200

-- For each pattern, the longest subject that needs no rehearsal.
local harmless, known = {}, 0

-- The steps are bounded by a power of the subject's length. This errs on the high side.
local function harmlessLength(pattern)
  local _, repeats = string.gsub(pattern, "[*+?-]", "")
  local _, scans = string.gsub(pattern, "%%[b1-9]", "")
  local length = (HARMLESS / (#pattern + 1)) ^ (1 / (1 + repeats + scans)) // 1 - 2
  if known == MAX_KNOWN then
    harmless, known = {}, 0
  end
  if #pattern <= MAX_KNOWN then
    harmless[pattern], known = length, known + 1
  end
  return length
end

-- The gateway keeps its copy of the last subject, so that a loop over a long text does not copy it each time.
local function pay(search, subject, pattern, start, most)
  if type(subject) == "number" then
    subject = tostring(subject)
  end
  if type(subject) == "string" and type(pattern) == "string"
      and #subject > (harmless[pattern] or harmlessLength(pattern)) then
    local changed = subject ~= sandbox.lastSubject and subject
    sandbox.lastSubject = nil
    rehearse(search, changed, pattern, tonumber(start) or 1, tonumber(most) or math.huge)
    sandbox.lastSubject = subject
  end
end

-- The two that header scripts use most spare themselves the call of pay where they can.
function strings.find(subject, pattern, start, plain)
  if type(subject) ~= "string" or #subject > (harmless[pattern] or -1) then
    pay(plain and "PLAIN" or "FIND", subject, pattern, start, 1)
  end
  return string.find(subject, pattern, start, plain)
end

function strings.match(subject, pattern, start)
  if type(subject) ~= "string" or #subject > (harmless[pattern] or -1) then
    pay("MATCH", subject, pattern, start, 1)
  end
  return string.match(subject, pattern, start)
end

function strings.gmatch(subject, pattern, start)
  pay("ITERATE", subject, pattern, start)
  return string.gmatch(subject, pattern, start)
end

local function measured(replacement)
  local lookUp, made = type(replacement) == "table", 0
  return function(...)
    local value
    if lookUp then
      value = replacement[(...)]
    else
      value = replacement(...)
    end
    made = made + (type(value) == "string" and #value or 0)
    if made > LARGE then
      reserve(made)
    end
    return value
  end
end

local function reserveResult(subject, pattern, replacement, most)
  local rest, count = string.gsub(subject, pattern, "", most)
  local _, copies = string.gsub(replacement, "%%%d", "")
  local bytes = #rest + count * #replacement + copies * (#subject - #rest)
  rest = nil
  reserve(bytes)
end

function strings.gsub(subject, pattern, replacement, most)
  pay("MATCH", subject, pattern, 1, most)
  local kind = type(replacement)
  if kind == "function" or kind == "table" then
    replacement = measured(replacement)
  elseif kind == "string" then
    subject = type(subject) == "number" and tostring(subject) or subject
    if type(subject) == "string" and (#subject + 1) * #replacement > sandbox.maxMemory / 8 then
      reserveResult(subject, pattern, replacement, most)
    end
  end
  return string.gsub(subject, pattern, replacement, most)
end
