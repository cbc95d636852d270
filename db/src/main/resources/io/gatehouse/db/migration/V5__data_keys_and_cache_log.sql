-- A node whose stores have sessions that may need a retiring key keeps this time in the future.
ALTER TABLE gateway_key ADD COLUMN held_until BIGINT NOT NULL DEFAULT 0;

-- What every node must drop from its response caches. Rows are numbered without gaps in the order of their commits,
-- and only the latest stay.
CREATE TABLE cache_invalidation (
    number     BIGINT PRIMARY KEY,
    -- Milliseconds since 1970.
    made_at    BIGINT NOT NULL,
    -- A random number of the node that has done it already; 0 for none.
    origin     BIGINT NOT NULL,
    -- A purge as the administrator wrote it; empty for none.
    purge      TEXT NOT NULL,
    -- String.hashCode of each URL that a request has changed.
    url_hashes INTEGER[] NOT NULL
);

-- Until now only the time of the last purge was kept.
INSERT INTO cache_invalidation
    SELECT 1, value::BIGINT, 0, '*', '{}' FROM conf WHERE cachename = '@responses' AND parameter = 'purged-at';
