-- The directory is as in totp_secret. Binary values are in URL-safe Base64, as browsers write them.
CREATE TABLE passkey (
    id         TEXT PRIMARY KEY,
    directory  TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    host       TEXT NOT NULL,
    handle     TEXT NOT NULL,
    credential TEXT NOT NULL,
    name       TEXT NOT NULL,
    counter    BIGINT NOT NULL,
    backed_up  BOOLEAN NOT NULL,
    created_at TIMESTAMPTZ NOT NULL,
    used_at    TIMESTAMPTZ
);
CREATE INDEX passkey_user ON passkey (user_id, directory);

CREATE FUNCTION gatehouse_remove_passkeys() RETURNS TRIGGER LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM passkey WHERE directory = '' AND user_id = OLD.user_id;
    RETURN NULL;
END $$;
CREATE TRIGGER passkeys_removed AFTER DELETE ON user_account FOR EACH ROW EXECUTE FUNCTION gatehouse_remove_passkeys();

-- Hashes of assertions and challenges that have been used.
CREATE TABLE used_value (
    hash       TEXT PRIMARY KEY,
    kept_until TIMESTAMPTZ NOT NULL
);
CREATE INDEX used_value_end ON used_value (kept_until);

-- What waits while a browser is at a SAML provider, under the key of session data.
CREATE TABLE relay_state (
    number     BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    sealed     BYTEA NOT NULL,
    kept_until TIMESTAMPTZ NOT NULL
);
CREATE INDEX relay_state_end ON relay_state (kept_until);

-- A link is void once its user has a later revocation.
CREATE TABLE password_link (
    user_id    VARCHAR(255) PRIMARY KEY REFERENCES user_account ON DELETE CASCADE,
    hash       TEXT NOT NULL UNIQUE,
    revocation BIGINT NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL
);

CREATE TABLE api_token (
    name       TEXT PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    role       TEXT NOT NULL,
    created_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    expires_at TIMESTAMPTZ,
    used_at    TIMESTAMPTZ
);

-- What the console and the API have added to the listeners. A row without a chain is a name to order by ACME.
CREATE TABLE listener_certificate (
    name       TEXT PRIMARY KEY,
    chain      TEXT,
    sealed_key BYTEA
);
