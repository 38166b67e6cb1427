-- Simulates the sales, deliveries and stocktaking of a warehouse with a heap of timed events.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Agenda = {}
Agenda.__index = Agenda
function Agenda:schedule(time, kind, product)
  self.serial = self.serial + 1
  local key = time * 10000000 + self.serial
  local at = self.size + 1
  self.size = at
  local parent = at // 2
  while parent > 0 and self[parent].key > key do
    self[at] = self[parent]
    at = parent
    parent = at // 2
  end
  self[at] = {key = key, time = time, kind = kind, product = product}
end
function Agenda:take()
  local first, last, size = self[1], self[self.size], self.size - 1
  self.size = size
  local at, child = 1, 2
  while child <= size do
    if child < size and self[child + 1].key < self[child].key then child = child + 1 end
    if self[child].key >= last.key then break end
    self[at] = self[child]
    at = child
    child = at * 2
  end
  self[at] = last
  return first
end
local agenda = setmetatable({size = 0, serial = 0}, Agenda)
local books = {cash = 0, missed = 0}

local Product = {}
Product.__index = Product
function Product.new(price)
  return setmetatable({price = price, stock = 40, ordered = 0}, Product)
end
function Product:sell(now)
  local units = 1 + random:below(8)
  if units <= self.stock then
    self.stock = self.stock - units
    books.cash = books.cash + units * self.price
  else
    books.missed = books.missed + 1
  end
  if self.stock + self.ordered < 20 then
    self.ordered = 60
    agenda:schedule(now + 50 + random:below(200), "delivery", self)
  end
  agenda:schedule(now + 1 + random:below(90), "sale", self)
end
function Product:receive()
  books.cash = books.cash - self.ordered * self.price * 7 // 10
  self.stock = self.stock + self.ordered
  self.ordered = 0
end
function Product:takeStock(now)
  self.stock = self.stock - self.stock // 25
  agenda:schedule(now + 500, "stocktaking", self)
end

for i = 1, 200 do
  local product = Product.new(50 + random:below(950))
  agenda:schedule(random:below(90), "sale", product)
  agenda:schedule(300 + i, "stocktaking", product)
end
local now = 0
for _ = 1, tonumber(arg[1]) do
  local event = agenda:take()
  local kind, product = event.kind, event.product
  now = event.time
  if kind == "sale" then
    product:sell(now)
  elseif kind == "delivery" then
    product:receive()
  elseif kind == "stocktaking" then
    product:takeStock(now)
  end
end
print(now .. " " .. books.cash .. " " .. books.missed)
