-- What scripts share between nodes. The names and the value are in sealed_entry; name_hash is keyed, and finds the row.
CREATE TABLE script_entry (
    id           BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    application  VARCHAR(60) NOT NULL,
    name_hash    BYTEA NOT NULL,
    sealed_entry BYTEA NOT NULL,
    -- Milliseconds since 1970; NULL for never.
    expires_at   BIGINT,
    -- An expired entry whose name is in use again. It stays until its timeout has been announced.
    superseded   BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE UNIQUE INDEX script_entry_name ON script_entry (application, name_hash) WHERE NOT superseded;
CREATE INDEX script_entry_expiry ON script_entry (application, expires_at) WHERE expires_at IS NOT NULL;
