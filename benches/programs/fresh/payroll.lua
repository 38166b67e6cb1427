-- Works out weekly pay with overtime and tax bands, prints payslips and totals them by department.
local min, max = math.min, math.max
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local bands = {
  {limit = 20000, percent = 0},
  {limit = 60000, percent = 12},
  {limit = 120000, percent = 25},
  {limit = 9000000, percent = 40},
}

local Employee = {}
Employee.__index = Employee
function Employee.new(name, department)
  local rate = 900 + random:below(3000)
  return setmetatable({name = name, department = department, rate = rate, children = random:below(4)}, Employee)
end
function Employee:gross(timesheet)
  local gross = 0
  for day, hours in ipairs(timesheet) do
    if hours > 0 then
      local overtime = max(hours - 8, 0)
      if day > 5 or hours > 11 and self.children > 0 then overtime = hours end
      gross = gross + hours * self.rate + overtime * self.rate // 2
    end
  end
  return gross
end
function Employee:tax(gross)
  local taxable, tax, below = max(gross - self.children * 4000, 0), 0, 0
  for _, band in ipairs(bands) do
    tax = tax + (min(taxable, band.limit) - below) * band.percent // 100
    if taxable <= band.limit then break end
    below = band.limit
  end
  return tax
end

local departments = {"sales", "support", "workshop", "transport", "accounts", "security"}
local staff = {}
for i = 1, 250 do staff[i] = Employee.new("Employee " .. i, departments[1 + i % 6]) end
local timesheet, costs, slips = {}, {}, {}
local taxes, printed = 0, 0
for _ = 1, tonumber(arg[1]) do
  for i, employee in ipairs(staff) do
    for day = 1, 5 do timesheet[day] = 6 + random:below(7) end
    for day = 6, 7 do timesheet[day] = max(random:below(20) - 13, 0) end
    local gross = employee:gross(timesheet)
    local tax = employee:tax(gross)
    taxes = taxes + tax
    local department = employee.department
    costs[department] = (costs[department] or 0) + gross
    slips[i] = ("%-16s%s%10.2f"):format(employee.name, department:upper(), (gross - tax) / 100)
  end
  printed = printed + #table.concat(slips, "\n")
end
local dearest = "sales"
for department, cost in pairs(costs) do
  if cost > costs[dearest] then dearest = department end
end
print(taxes .. " " .. printed .. " " .. dearest .. " " .. slips[#slips]:gsub(" ", ""))
