/** Can be named as a type. Making one is refused. */
export class RegExp {
  constructor(pattern: string, flags: string = "") {
    ERROR("regular expressions are not supported");
  }
}
