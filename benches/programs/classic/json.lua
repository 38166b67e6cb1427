-- Tokenizes JSON orders, prints them indented and counts those that it could read.
local sub = string.sub
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local function set(characters)
  local members = {}
  for c in characters:gmatch(".") do members[c] = true end
  return members
end
local digits, letters = set("0123456789"), set("abcdefghijklmnopqrstuvwxyz")

local Lexer = {}
Lexer.__index = Lexer
function Lexer:open(source) self.source, self.at = source, 1 end
function Lexer:peek() return sub(self.source, self.at, self.at) end
function Lexer:skip(class)
  while class[self:peek()] do self.at = self.at + 1 end
end
function Lexer:next()
  while self:peek() == " " do self.at = self.at + 1 end
  local start, c = self.at, self:peek()
  if c == "" then return nil end
  self.at = start + 1
  local kind = "value"
  if c == '"' then
    while self:peek() ~= '"' do
      if self:peek() == "" then error("unclosed string") end
      self.at = self.at + 1
    end
    self.at = self.at + 1
  elseif digits[c] then
    self:skip(digits)
  elseif letters[c] then
    self:skip(letters)
  else
    kind = c
  end
  self.tokens = self.tokens + 1
  return kind, sub(self.source, start, self.at - 1)
end
local lexer = setmetatable({source = "", at = 1, tokens = 0}, Lexer)

local function format(source)
  lexer:open(source)
  local out, indent = {}, ""
  for kind, text in lexer.next, lexer do
    if kind == "value" then
      out[#out + 1] = text
    elseif kind == ":" then
      out[#out + 1] = ": "
    elseif kind == "," then
      out[#out + 1] = ",\n" .. indent
    elseif kind == "{" or kind == "[" then
      indent = indent .. "  "
      out[#out + 1] = kind .. "\n" .. indent
    elseif kind == "}" or kind == "]" then
      indent = sub(indent, 3)
      out[#out + 1] = "\n" .. indent .. kind
    end
  end
  return table.concat(out)
end

local printed, good = 0, 0
for id = 1, tonumber(arg[1]) do
  local json = '{"id": ' .. id .. ', "customer": {"name": "Client no ' .. random:below(5000)
    .. '", "phone": null}, "items": ['
  for _ = 1, random:below(5) do
    json = json .. '{"sku": "A-' .. random:below(900) .. '", "price": ' .. random:below(20000) .. ', "gift": false}, '
  end
  json = json .. '{"sku": "delivery", "paid": true}], "note": "leave at the door"}'
  local ok, text = pcall(format, json)
  if ok then printed, good = printed + #text, good + 1 end
end
print(lexer.tokens .. " " .. printed .. " " .. good)
