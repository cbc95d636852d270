-- What URL encryption has refused, or would have, on any node.
CREATE TABLE refused_url (
    -- A hash of the columns from site to base.
    id        TEXT PRIMARY KEY,
    site      TEXT NOT NULL,
    filter    TEXT NOT NULL,
    outcome   TEXT NOT NULL,
    path      TEXT NOT NULL,
    reason    TEXT NOT NULL,
    -- What a rule would have to allow of the path, and for which parameters.
    path_need TEXT NOT NULL,
    names     TEXT[] NOT NULL,
    base      TEXT NOT NULL,
    requests  BIGINT NOT NULL,
    last_seen TIMESTAMPTZ NOT NULL
);
CREATE INDEX refused_url_filter ON refused_url (site, filter, outcome, last_seen);
CREATE INDEX refused_url_age ON refused_url (last_seen);
