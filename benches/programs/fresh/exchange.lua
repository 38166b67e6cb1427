-- Matches buy and sell orders in the sorted books of a grain exchange and settles the trades.
local min, max, insert, remove = math.min, math.max, table.insert, table.remove
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local function rest(book, sign, trader, price, lots)
  local at = #book
  while at > 0 and sign * book[at].price >= sign * price do at = at - 1 end
  insert(book, at + 1, {trader = trader, price = price, lots = lots})
  if #book > 50 then remove(book, 1) end
end

local cash = {}
local Market = {}
Market.__index = Market
function Market:submit(trader, side, price, lots)
  local sign, own, other = 1, self.bids, self.asks
  if side ~= "buy" then sign, own, other = -1, other, own end
  while lots > 0 and #other > 0 do
    local best = other[#other]
    if sign * best.price > sign * price then break end
    local traded = min(lots, best.lots)
    local money = sign * traded * best.price
    cash[trader] = cash[trader] - money
    cash[best.trader] = cash[best.trader] + money
    self.price = best.price
    self.volume = self.volume + traded
    lots = lots - traded
    best.lots = best.lots - traded
    if best.lots == 0 then other[#other] = nil end
  end
  if lots > 0 then rest(own, sign, trader, price, lots) end
end

local goods, markets, traders = {"wheat", "barley", "maize", "rye", "oats"}, {}, {}
for _, good in ipairs(goods) do
  markets[good] = setmetatable({price = 1000, volume = 0, bids = {}, asks = {}}, Market)
end
for i = 1, 100 do
  traders[i] = "trader " .. i
  cash[traders[i]] = 0
end
for _ = 1, tonumber(arg[1]) do
  local market = markets[goods[1 + random:below(5)]]
  local trader = traders[1 + random:below(100)]
  local price = max(market.price + random:below(41) - 20, 1)
  local side = random:below(2) == 0 and "buy" or "sell"
  market:submit(trader, side, price, 1 + random:below(30))
end
local volume, exposure = 0, 0
for _, market in pairs(markets) do volume = volume + market.volume end
for _, balance in pairs(cash) do exposure = exposure + math.abs(balance) end
print(volume .. " " .. exposure .. " " .. markets.wheat.price)
