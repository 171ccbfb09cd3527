export default {
  auth: {
    jwt: { secret: process.env.BENCH_SECRET },
    globals: { viewer_id: "sub" },
    roles: {
      member: {
        types: {
          User: { select: true, insert: true },
          Person: { select: true, insert: true },
          Movie: { select: true, insert: true },
          Review: { select: { where: ".published or .author.id ?= global viewer_id" } },
        },
      },
    },
  },
};
