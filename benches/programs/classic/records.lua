-- Merge-sorts parcels by postcode and weight, then finds postcodes by binary search.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Parcel = {}
Parcel.__index = Parcel
function Parcel.new(id, postcode, weight)
  return setmetatable({id = id, postcode = postcode, weight = weight}, Parcel)
end
function Parcel:before(other)
  if self.postcode ~= other.postcode then return self.postcode < other.postcode end
  return self.weight > other.weight
end

local function mergeSort(list, spare, from, to)
  if to - from <= 1 then return end
  local middle = (from + to) // 2
  mergeSort(list, spare, from, middle)
  mergeSort(list, spare, middle, to)
  local left, right = from, middle
  for at = from, to - 1 do
    if left == middle or right < to and list[right]:before(list[left]) then
      spare[at] = list[right]
      right = right + 1
    else
      spare[at] = list[left]
      left = left + 1
    end
  end
  for at = from, to - 1 do list[at] = spare[at] end
end

local Depot = {}
Depot.__index = Depot
function Depot:accept(postcode, weight)
  local id = self.count
  self[id + 1] = Parcel.new(id, postcode, weight)
  self.count = id + 1
end
function Depot:heaviest(postcode)
  local low, high = 1, self.count + 1
  while low < high do
    local middle = (low + high) // 2
    if self[middle].postcode < postcode then low = middle + 1 else high = middle end
  end
  local parcel = self[low]
  if parcel and parcel.postcode == postcode then return parcel.id end
end

local size = tonumber(arg[1])
local depot, spare = setmetatable({count = 0}, Depot), {}
for i = 1, size do
  local postcode = 10000 + random:below(size)
  depot:accept(postcode, 1 + random:below(30000))
  spare[i] = false
end
mergeSort(depot, spare, 1, size + 1)
local found, sum = 0, 0
for _ = 1, size do
  local id = depot:heaviest(10000 + random:below(size))
  if id then
    found = found + 1
    sum = sum + id
  end
end
print(found .. " " .. sum .. " " .. depot[1].id)
