-- Orders the tasks of many projects by their dependencies and finds each critical path.
local min, max = math.min, math.max
local Random = {}
Random.__index = Random
function Random:below(n)
  local s = self.seed * 16807 % 2147483647
  self.seed = s
  return s % n
end
local random = setmetatable({seed = 20261}, Random)

local Project = {}
Project.__index = Project
function Project.new()
  return setmetatable({length = 0, tasks = {}, order = {}}, Project)
end
function Project:define(name, days)
  self.tasks[name] = {days = days, waiting = 0, earliest = 0, latest = 0, followers = {}}
end
function Project:link(before, after)
  local followers, task = self.tasks[before].followers, self.tasks[after]
  for i = 1, #followers do
    if followers[i] == task then return end
  end
  followers[#followers + 1] = task
  task.waiting = task.waiting + 1
end
function Project:plan()
  local order = self.order
  for _, task in pairs(self.tasks) do
    if task.waiting == 0 then order[#order + 1] = task end
  end
  for _, task in ipairs(order) do
    local finish = task.earliest + task.days
    self.length = max(self.length, finish)
    for _, follower in ipairs(task.followers) do
      follower.earliest = max(follower.earliest, finish)
      follower.waiting = follower.waiting - 1
      if follower.waiting == 0 then order[#order + 1] = follower end
    end
  end
end
function Project:criticalTasks()
  local critical, order = 0, self.order
  for i = #order, 1, -1 do
    local task, finish = order[i], self.length
    for _, follower in ipairs(task.followers) do finish = min(finish, follower.latest) end
    task.latest = finish - task.days
    if task.latest == task.earliest then critical = critical + 1 end
  end
  return critical
end

local days, critical = 0, 0
for _ = 1, tonumber(arg[1]) do
  local project = Project.new()
  for i = 0, 399 do
    project:define("task-" .. i, 1 + random:below(15))
    for _ = 1, min(i, random:below(6)) do
      local earlier = i - 1 - random:below(min(i, 40))
      project:link("task-" .. earlier, "task-" .. i)
    end
  end
  project:plan()
  days = days + project.length
  critical = critical + project:criticalTasks()
end
print(days .. " " .. critical)
