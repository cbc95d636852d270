-- A key is published when its row appears, and used from used_from until its successor's. The nodes keep needed_until
-- beyond the end of all that they have issued with it; after that time a superseded key is deleted.
ALTER TABLE gateway_key
    ADD COLUMN used_from    BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN needed_until BIGINT NOT NULL DEFAULT 0;

-- Tokens of the usual eight hours may be under way.
UPDATE gateway_key SET used_from = creation_time, needed_until = EXTRACT(EPOCH FROM now())::BIGINT + 28800;
