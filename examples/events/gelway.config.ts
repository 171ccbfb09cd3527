import { defineConfig } from "gelway";

export default defineConfig({
  auth: {
    basic: [{ username: "planner", password: process.env.PLANNER_PASSWORD, role: "planner" }],
    roles: { planner: { types: { User: true, Event: true }, storedOnly: true } },
  },
  routes: [
    { method: "GET", path: "/users", operation: "Users" },
    { method: "POST", path: "/users", operation: "CreateUser", status: 201, single: true },
    { method: "GET", path: "/users/:name", operation: "UserByName" },
    { method: "PUT", path: "/users/:current", operation: "RenameUser", single: true },
    { method: "DELETE", path: "/users/:name", operation: "DeleteUser", single: true },
    { method: "GET", path: "/events", operation: "Events" },
    { method: "POST", path: "/events", operation: "CreateEvent", status: 201, single: true },
    { method: "GET", path: "/events/:name", operation: "EventByName" },
    { method: "PUT", path: "/events/:current", operation: "UpdateEvent", single: true },
    { method: "DELETE", path: "/events/:name", operation: "DeleteEvent", single: true },
  ],
});
