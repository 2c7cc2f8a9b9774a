type Level = int<0..=255>;
function brighter(level: Level): Level {
  return level + 1;
}
function reset(): Level {
  let level: Level = 9;
  level = 0;
  return level;
}
