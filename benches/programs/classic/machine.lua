-- Assembles a program that sums greatest common divisors and runs it on a stack machine.
local code, labels, memory = {}, {}, {}

local Machine = {}
Machine.__index = Machine
function Machine:push(value)
  local top = self.top + 1
  self.top = top
  self.stack[top] = value
end
function Machine:pop()
  local top = self.top
  self.top = top - 1
  return self.stack[top]
end
function Machine:run()
  while self.next > 0 do
    local instruction = code[self.next]
    self.next = self.next + 1
    self.steps = self.steps + 1
    local op, argument = instruction.op, instruction.argument
    if op == "push" then
      self:push(argument)
    elseif op == "load" then
      self:push(memory[argument])
    elseif op == "store" then
      memory[argument] = self:pop()
    elseif op == "call" then
      self[argument](self)
    elseif op == "jump" then
      self.next = labels[argument]
    elseif op == "unless" then
      if self:pop() == 0 then self.next = labels[argument] end
    elseif op == "halt" then
      self.next = 0
    end
  end
  return self:pop()
end

local function assemble(source)
  for label, op, argument in source:gmatch("(%a-):?(%a+)=(%w*) ") do
    code[#code + 1] = {op = op, argument = tonumber(argument) or argument}
    if label ~= "" then labels[label] = #code end
  end
end

local machine = setmetatable({top = 0, stack = {}, next = 1, steps = 0}, Machine)
function machine:add() self:push(self:pop() + self:pop()) end
function machine:subtract()
  local b = self:pop()
  self:push(self:pop() - b)
end
function machine:remainder()
  local b = self:pop()
  self:push(self:pop() % b)
end
assemble("store=n push=0 store=sum "
  .. "outer:load=n unless=done load=n store=a push=360 store=b "
  .. "inner:load=b unless=found load=a load=b call=remainder load=b store=a store=b jump=inner "
  .. "found:load=sum load=a call=add store=sum load=n push=1 call=subtract store=n jump=outer "
  .. "done:load=sum halt= ")
machine:push(tonumber(arg[1]))
local sum = machine:run()
print(sum .. " " .. machine.steps)
