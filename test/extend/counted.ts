/** The database, and all derived from it, adding one to `tally.statements` for each query. */
export function counted(database, tally: { statements: number }) {
  return new Proxy(database, {
    get(target, key) {
      if (typeof target[key] !== "function") return target[key];
      return (...args) => {
        if (key === "queryJSON") tally.statements++;
        const result = target[key](...args);
        return String(key).startsWith("with") ? counted(result, tally) : result;
      };
    },
  });
}
