-- One row for each ACME authority, by the URL of its directory. Keys are PKCS #8, sealed under the data key 'acme'.
CREATE TABLE acme_account (
    directory  TEXT PRIMARY KEY,
    public_key BYTEA NOT NULL,
    sealed_key BYTEA NOT NULL,
    -- The node that orders, by a random name. It keeps the time in the future for as long as it does.
    holder     TEXT NOT NULL DEFAULT '',
    held_until TIMESTAMPTZ NOT NULL DEFAULT 'epoch'
);

CREATE TABLE acme_certificate (
    directory  TEXT NOT NULL,
    domain     TEXT NOT NULL,
    -- PEM, leaf first. Both are null until the first order has succeeded.
    chain      TEXT,
    sealed_key BYTEA,
    -- When to order next: the time for renewal, or the end of a back-off.
    due_at     TIMESTAMPTZ NOT NULL DEFAULT 'epoch',
    -- Those begun since the last success.
    attempts   INTEGER NOT NULL DEFAULT 0,
    -- The HTTP challenge that is pending, as token.thumbprint.
    challenge  TEXT,
    PRIMARY KEY (directory, domain)
);
