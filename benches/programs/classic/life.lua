-- Plays the game of life on a wrapped board whose rows are tables.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local SIDE <const> = 48
local function makeBoard()
  local board = {}
  for y = 1, SIDE do
    board[y] = {}
    for x = 1, SIDE do board[y][x] = 0 end
  end
  return board
end
local function sprinkle(board, cells)
  for _ = 1, cells do
    local x = 1 + random:below(SIDE)
    local y = 1 + random:below(SIDE)
    board[y][x] = 1
  end
end

local Game = {}
Game.__index = Game
function Game:alive(x, y)
  if x < 1 then x = SIDE elseif x > SIDE then x = 1 end
  if y < 1 then y = SIDE elseif y > SIDE then y = 1 end
  return self.board[y][x]
end
function Game:neighbours(x, y)
  local around = -self:alive(x, y)
  for dy = -1, 1 do
    for dx = -1, 1 do around = around + self:alive(x + dx, y + dy) end
  end
  return around
end
function Game:step()
  local old, new, population = self.board, self.spare, 0
  for y = 1, SIDE do
    for x = 1, SIDE do
      local around, alive = self:neighbours(x, y), 0
      if around == 2 then
        alive = old[y][x]
      elseif around == 3 then
        alive = 1
        if old[y][x] == 0 then self.births = self.births + 1 end
      end
      new[y][x] = alive
      population = population + alive
    end
  end
  self.board, self.spare = new, old
  return population
end

local game = setmetatable({board = makeBoard(), spare = makeBoard(), births = 0}, Game)
local population, total = 0, 0
for _ = 1, tonumber(arg[1]) do
  if population < 150 then sprinkle(game.board, 800) end
  population = game:step()
  total = total + population
end
print(population .. " " .. total .. " " .. game.births)
