const values = [1, 2];
function grow(): i32 {
  values.push(values.length + 1);
  return 0;
}
console.log([...values, grow(), ...values, grow(), ...values].join(""));
