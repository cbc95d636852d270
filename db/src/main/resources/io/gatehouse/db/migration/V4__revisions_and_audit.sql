-- The revision with the highest number is the active one. Files may hold secrets, so they are sealed.
CREATE TABLE config_revision (
    number       INTEGER PRIMARY KEY,
    created_at   TIMESTAMPTZ NOT NULL DEFAULT now(),
    author       VARCHAR(300) NOT NULL,
    comment      VARCHAR(300) NOT NULL,
    sealed_files BYTEA NOT NULL
);

-- Each administrator's changes that are not active yet, and the revision from which they started.
CREATE TABLE config_draft (
    author       VARCHAR(255) PRIMARY KEY REFERENCES user_account ON DELETE CASCADE,
    base         INTEGER NOT NULL REFERENCES config_revision,
    sealed_files BYTEA NOT NULL
);

CREATE TABLE audit_event (
    id          BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    happened_at TIMESTAMPTZ NOT NULL,
    kind        VARCHAR(20) NOT NULL,
    actor       TEXT NOT NULL,
    address     TEXT NOT NULL,
    request_id  TEXT NOT NULL,
    action      TEXT NOT NULL,
    subject     TEXT NOT NULL,
    detail      TEXT NOT NULL
);
CREATE INDEX audit_event_age ON audit_event (happened_at);
CREATE INDEX audit_event_kind ON audit_event (kind, id);
CREATE INDEX audit_event_request ON audit_event (request_id);

-- What the nodes report every few seconds. It is worthless after a crash, so it costs no WAL.
CREATE UNLOGGED TABLE gateway_node (
    name       TEXT PRIMARY KEY,
    started_at TIMESTAMPTZ NOT NULL,
    seen_at    TIMESTAMPTZ NOT NULL,
    -- 0 while files rule.
    revision   INTEGER NOT NULL,
    fault      TEXT NOT NULL
);

CREATE UNLOGGED TABLE traffic_sample (
    taken_at      TIMESTAMPTZ NOT NULL DEFAULT now(),
    requests      BIGINT NOT NULL,
    client_errors BIGINT NOT NULL,
    server_errors BIGINT NOT NULL,
    micros        BIGINT NOT NULL,
    logins        BIGINT NOT NULL,
    failed_logins BIGINT NOT NULL,
    sessions      BIGINT NOT NULL
);

CREATE INDEX user_group_user ON user_group (user_id);
