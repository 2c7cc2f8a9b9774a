export const limit = 9;
export const twice = (x) => 2 * x;
export const tools = {
  separator: "|",
  join(parts, loud) {
    return parts.join(this.separator) + (loud === true ? "!" : "");
  },
};
