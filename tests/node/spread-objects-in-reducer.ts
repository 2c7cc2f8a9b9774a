type Todo = { id: i32; text: string; done: bool; tags?: string[] };
type State = { todos: Todo[]; filter: "all" | "done" | "open"; nextId: i32 };
type Action =
  | { type: "add"; text: string }
  | { type: "toggle"; id: i32 }
  | { type: "filter"; filter: State["filter"] }
  | { type: "clear" };
function reduce(state: State, action: Action): State {
  switch (action.type) {
    case "add":
      return {
        ...state,
        todos: [...state.todos, { id: state.nextId, text: action.text, done: false }],
        nextId: state.nextId + 1,
      };
    case "toggle":
      return { ...state, todos: state.todos.map((t) => (t.id === action.id ? { ...t, done: !t.done } : t)) };
    case "filter":
      return { ...state, filter: action.filter };
    case "clear":
      return { ...state, todos: state.todos.filter(({ done }) => !done) };
    default: {
      const never: never = action;
      throw new Error(`${never}`);
    }
  }
}
function createStore<S, A>(reducer: (s: S, a: A) => S, initial: S) {
  let state = initial;
  const listeners: Array<(s: S) => void> = [];
  return {
    getState: () => state,
    dispatch(a: A): void {
      state = reducer(state, a);
      listeners.forEach((l) => l(state));
    },
    subscribe(l: (s: S) => void) {
      listeners.push(l);
      return () => {
        listeners.splice(listeners.indexOf(l), 1);
      };
    },
  };
}
const store = createStore(reduce, { todos: [], filter: "all", nextId: 1 });
const off = store.subscribe((s) =>
  console.log(s.todos.map((t) => `${t.id}${t.done ? "x" : " "}${t.text}${t.tags?.length ?? ""}`).join(";") + s.filter),
);
store.dispatch({ type: "add", text: "a" });
store.dispatch({ type: "add", text: "b" });
store.dispatch({ type: "toggle", id: 1 });
store.dispatch({ type: "filter", filter: "open" });
off();
store.dispatch({ type: "clear" });
console.log(`${store.getState().todos.length}`);
