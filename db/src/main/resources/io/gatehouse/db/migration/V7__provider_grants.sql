-- What a provider has given for one login. The sessions of all hosts and nodes that share the login name the same row.
CREATE TABLE provider_grant (
    id           TEXT PRIMARY KEY,
    client_id    TEXT NOT NULL,
    -- A hash of the issuer and the subject.
    user_id      TEXT NOT NULL,
    user_name    TEXT NOT NULL,
    -- A hash of the issuer and the provider's own session.
    session_hash TEXT NOT NULL,
    -- The claims and tokens, under the key of session data.
    sealed       BYTEA NOT NULL,
    version      BIGINT NOT NULL DEFAULT 0,
    created_at   TIMESTAMPTZ NOT NULL DEFAULT now(),
    -- In the future while a node refreshes it.
    leased_until TIMESTAMPTZ NOT NULL DEFAULT 'epoch',
    kept_until   TIMESTAMPTZ NOT NULL
);
CREATE INDEX provider_grant_user ON provider_grant (user_id);
CREATE INDEX provider_grant_name ON provider_grant (user_name);
CREATE INDEX provider_grant_session ON provider_grant (session_hash);
CREATE INDEX provider_grant_end ON provider_grant (kept_until);
