-- Calls of the library functions that the sandbox replaces. A failure counts as such, whatever its wording.
local long = ("key=value; "):rep(3000)
local function list(...) return { ... } end
local function shown(t) return table.concat(t, ",") end
local proxy = setmetatable({}, { __len = function() return 3 end, __index = function(_, i) return "p" .. i end })

local cases = {
  function() return 7 // 2, 7 / 2, 1 << 62, math.type(1), utf8.len("\u{e4}b"), _VERSION end,
  function() return ("ab"):rep(3, "-"), ("ab"):rep(-1), string.rep(1, "2"), (""):rep(3, "x") end,
  function() return ("ab"):rep() end,
  function() return ("%5s|%d|%q|%.2f"):format("a", 3, "x\ny", 1.5) end,
  function() return ("%s"):format(setmetatable({}, { __tostring = function() return "own" end })), ("%s"):format(nil) end,
  function() return ("%s"):format() end,
  function() return string.unpack(">I2c3z", string.pack(">I2c3z", 513, "abc", "end")) end,
  function() return ("a.b"):find(".", 1, true), ("a.b"):find("%.(b)", -2), ("abc"):find("", 10), string.find(123, 2) end,
  function() return long:find("(%w+)=(%w+);", 20000) end,
  function() return long:match("^(%w+)=.-;%s*()", -11) end,
  function() return select(2, long:gsub("(%w+)=(%w+)", "%2=%1")), #long:gsub("value", ("x"):rep(200)) end,
  function() return ("a b c"):gsub("%a", { a = 1, b = false }) end,
  function() return ("a=1,b=2"):gsub("(%a)=(%d)", function(k, v) return v .. k end, 1) end,
  function() return ("abc"):gsub("", "-") end,
  function() return ("abc"):gsub("b", 5) end,
  function() return ("abc"):gsub("b") end,
  function() return long:find("[a") end,
  function() local n = 0 for _ in long:gmatch("([^=;]+)=([^;]*)", 12) do n = n + 1 end return n end,
  function() local n, at = 0, 1 while at do at = select(2, long:find("%s*;", at + 1)) n = n + 1 end return n end,
  function() return table.concat({ 1, 2.5, "x" }, ", "), table.concat({ 1, 2, 3 }, "", 2), table.concat({}), table.concat(proxy) end,
  function() return table.concat({ 1, {} }) end,
  function() return table.concat({ 1 }, "", 1, 3) end,
  function() local t = list(1, 2) table.insert(t, 3) table.insert(t, 1, 0) table.insert(t, 5, 4) return shown(t) end,
  function() table.insert({}, 3, 1) end,
  function() table.insert({}) end,
  function() local t = list(1, 2, 3, 4) return table.remove(t), table.remove(t, 1), table.remove(t, 3), shown(t) end,
  function() return table.remove({}), table.remove({}, 0), table.remove({}, 1) end,
  function() return table.remove({ 1 }, 5) end,
  function() return shown(table.move(list(1, 2, 3), 1, 3, 2)), shown(table.move(list(1, 2), 1, 2, 1, {})) end,
  function() local t = list(3, 1, 2) table.sort(t) local up = shown(t) table.sort(t, function(a, b) return a > b end) return up, shown(t) end,
  function() table.sort({ 1, "a" }) end,
  function() return os.date("!%Y-%m-%d %H:%M", 86400), os.date("!*t", 0).year end,
  function() return os.date("%Ez") end,
  function() return pcall(error, "plain", 0) end,
  function() return xpcall(error, function(problem) return problem.code end, { code = 7 }) end,
  function() return xpcall(math.max, print, 1, 2) end,
  function() local next = coroutine.wrap(function(a) return 2 * coroutine.yield(a + 1) end) return next(1), next(5) end,
  function() local c = coroutine.create(error) return select(2, coroutine.resume(c, "bad", 0)), coroutine.status(c) end,
  function()
    local closed = false
    local c = coroutine.create(function()
      local _ <close> = setmetatable({}, { __close = function() closed = true end })
      coroutine.yield()
    end)
    coroutine.resume(c)
    return coroutine.close(c), closed
  end,
  function() return load("return x", "chunk", "t", { x = 4 })(), (load("x =")) end,
}

function main()
  local lines = {}
  for number, case in ipairs(cases) do
    local results = table.pack(pcall(case))
    for i = 1, results.n do
      results[i] = tostring(results[i])
    end
    lines[number] = number .. ": " .. (results[1] == "true" and table.concat(results, " | ") or "fails")
  end
  return table.concat(lines, "\n")
end
