-- Makes sudoku puzzles from a solved grid and solves them by backtracking.
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local function boxOf(cell) return cell // 27 * 3 + cell % 9 // 3 + 1 end
local function flags() return {false, false, false, false, false, false, false, false, false} end

local Solver = {}
Solver.__index = Solver
function Solver.new(puzzle)
  local cells, blanks, rows, columns, boxes = {}, {}, {}, {}, {}
  for i = 1, 9 do rows[i], columns[i], boxes[i] = flags(), flags(), flags() end
  for cell = 0, 80 do
    local digit = tonumber(puzzle:sub(cell + 1, cell + 1))
    cells[cell + 1] = digit or 0
    if digit then
      rows[cell // 9 + 1][digit] = true
      columns[cell % 9 + 1][digit] = true
      boxes[boxOf(cell)][digit] = true
    else
      blanks[#blanks + 1] = cell
    end
  end
  return setmetatable({guesses = 0, cells = cells, blanks = blanks, rows = rows, columns = columns, boxes = boxes}, Solver)
end
function Solver:solve(filled)
  local cell = self.blanks[filled + 1]
  if not cell then return true end
  local row, column, box = self.rows[cell // 9 + 1], self.columns[cell % 9 + 1], self.boxes[boxOf(cell)]
  for digit = 1, 9 do
    if not (row[digit] or column[digit] or box[digit]) then
      self.guesses = self.guesses + 1
      self.cells[cell + 1] = digit
      row[digit], column[digit], box[digit] = true, true, true
      if self:solve(filled + 1) then return true end
      row[digit], column[digit], box[digit] = false, false, false
    end
  end
  return false
end

local guesses, checksum = 0, 0
for _ = 1, tonumber(arg[1]) do
  local shift, marks = random:below(9), {}
  for cell = 0, 80 do
    local y = cell // 9
    marks[cell + 1] = random:below(100) < 52 and "." or 1 + (y * 3 + y // 3 + cell + shift) % 9
  end
  local puzzle = table.concat(marks)
  local solver = Solver.new(puzzle)
  if not solver:solve(0) then error("no solution: " .. puzzle) end
  guesses = guesses + solver.guesses
  for _, digit in ipairs(solver.cells) do checksum = (checksum * 31 + digit) % 1000003 end
end
print(guesses .. " " .. checksum)
