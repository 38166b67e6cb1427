// Orders the tasks of many projects by their dependencies and finds each critical path;
#begin Projects;
#include <collections>;
#class Random {
  #property Seed = 20261;
  #public method Below($n) {
    &$this.Seed = &$this.Seed * 16807 % 2147483647;
    #return &$this.Seed % $n;
  }
}
#class Task {
  #public property Days = 0;
  #public property Waiting = 0;
  #public property Earliest = 0;
  #public property Followers = #class List;
  #public property Latest = 0;
  #public method Task($days) { &$this.Days = $days; }
}
#class Project {
  #public property Length = 0;
  #property Tasks = #class Map;
  #property Order = #class List;
  #property Ready = #class List;
  #public method Define($name, $days) { &$this.Tasks.Set($name, #class Task($days)); }
  #public method Link($before, $after) {
    $followers = &$this.Tasks.Get($before).Followers;
    $task = &$this.Tasks.Get($after);
    if (&$followers.Find($task) < 0) {
      &$followers.Push($task);
      &$task.Waiting++;
    }
  }
  #public method Plan() {
    for ($name, $task in &$this.Tasks) {
      if (&$task.Waiting == 0) { &$this.Ready.Push($task); }
    }
    while (&$this.Ready.Size() > 0) {
      $task = &$this.Ready.First();
      &$this.Ready.Delete(0);
      &$this.Order.Push($task);
      $finish = &$task.Earliest + &$task.Days;
      &$this.Length = _max(&$this.Length, $finish);
      for ($next in &$task.Followers) {
        &$next.Earliest = _max(&$next.Earliest, $finish);
        &$next.Waiting--;
        if (&$next.Waiting == 0) { &$this.Ready.Push($next); }
      }
    }
  }
  #public method CriticalTasks() {
    $critical = 0;
    &$this.Order.Reverse();
    for ($task in &$this.Order) {
      $finish = &$this.Length;
      for ($next in &$task.Followers) { $finish = _min($finish, &$next.Latest); }
      &$task.Latest = $finish - &$task.Days;
      if (&$task.Latest == &$task.Earliest) { $critical++; }
    }
    #return $critical;
  }
}
&random.Create(Random, "");
$days = 0;
$critical = 0;
count (_GetParamAsNum(INPRM0)) {
  &project.Create(Project, "");
  $i = 0;
  for ($i, < 400, +1) {
    &project.Define("task-" $i, 1 + &random.Below(15));
    count (_min($i, &random.Below(6))) {
      $earlier = $i - 1 - &random.Below(_min($i, 40));
      &project.Link("task-" $earlier, "task-" $i);
    }
  }
  &project.Plan();
  $days = $days + &project.Length;
  $critical = $critical + &project.CriticalTasks();
  &project.Destroy();
}
_WriteOut($days " " $critical #endl);
#end;
