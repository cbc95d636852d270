-- Times are seconds since 1970; timeouts are durations in seconds.
-- The "C" collation lets a prefix of an id use the index.
CREATE TABLE session (
    session_id       VARCHAR(255) COLLATE "C" PRIMARY KEY,
    creation_time    BIGINT NOT NULL,
    last_access_time BIGINT NOT NULL,
    inactive_timeout BIGINT NOT NULL,
    final_timeout    BIGINT NOT NULL,
    -- A hash of the user's name; 0 while nobody is logged in.
    owner_id         BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX session_owner ON session (owner_id, creation_time);
CREATE INDEX session_idle_end ON session ((last_access_time + inactive_timeout));
CREATE INDEX session_final_end ON session ((creation_time + final_timeout));

CREATE TABLE key_id_map (
    -- A hash of the cookie, never the cookie.
    key_id     VARCHAR(255) COLLATE "C" PRIMARY KEY,
    session_id VARCHAR(255) COLLATE "C" NOT NULL REFERENCES session ON DELETE CASCADE
);
CREATE INDEX key_id_map_session ON key_id_map (session_id);

CREATE TABLE attribute (
    session_id VARCHAR(255) COLLATE "C" NOT NULL REFERENCES session ON DELETE CASCADE,
    name       VARCHAR(200) COLLATE "C" NOT NULL,
    value      BYTEA,
    value_sha  BYTEA,
    PRIMARY KEY (session_id, name)
);

CREATE TABLE conf (
    cachename VARCHAR(100) NOT NULL,
    parameter VARCHAR(100) NOT NULL,
    value     VARCHAR(255) NOT NULL,
    PRIMARY KEY (cachename, parameter)
);
INSERT INTO conf VALUES
    ('session', 'REAPER', '0'),
    ('session', 'INACTIVE_TIMEOUT', '300'),
    ('session', 'FINAL_TIMEOUT', '43100');

CREATE TABLE user_account (
    user_id           VARCHAR(255) PRIMARY KEY,
    password          VARCHAR(255) NOT NULL,
    first_name        VARCHAR(255),
    last_name         VARCHAR(255),
    gender            SMALLINT,
    birth_date        DATE,
    confirmation_code VARCHAR(255),
    disabled          BOOLEAN NOT NULL DEFAULT FALSE
);

CREATE TABLE access_group (
    group_id     VARCHAR(255) PRIMARY KEY,
    description  VARCHAR(255),
    user_default SMALLINT
);

CREATE TABLE user_group (
    group_id VARCHAR(255) NOT NULL REFERENCES access_group ON DELETE CASCADE,
    user_id  VARCHAR(255) NOT NULL REFERENCES user_account ON DELETE CASCADE,
    PRIMARY KEY (user_id, group_id)
);

-- Failed logins by account and by address. The subject is a hash: people type passwords into name fields.
CREATE TABLE login_failure (
    subject      VARCHAR(100) PRIMARY KEY,
    failures     INTEGER NOT NULL,
    last_failure BIGINT NOT NULL
);
CREATE INDEX login_failure_age ON login_failure (last_failure);

-- Keys that all nodes share. The secret is sealed under the master key.
CREATE TABLE gateway_key (
    purpose       VARCHAR(40) NOT NULL,
    generation    INTEGER NOT NULL,
    creation_time BIGINT NOT NULL,
    certificate   BYTEA,
    sealed_secret BYTEA NOT NULL,
    PRIMARY KEY (purpose, generation)
);

-- The directory is empty for user_account, and otherwise names the realm that has its own user database.
CREATE TABLE totp_secret (
    directory     VARCHAR(255) NOT NULL,
    user_id       VARCHAR(255) NOT NULL,
    sealed_secret BYTEA NOT NULL,
    -- The time step of the last accepted code; it and all earlier ones are used up.
    last_step     BIGINT NOT NULL,
    PRIMARY KEY (directory, user_id)
);

CREATE TABLE recovery_code (
    directory VARCHAR(255) NOT NULL,
    user_id   VARCHAR(255) NOT NULL,
    code_hash VARCHAR(100) NOT NULL,
    PRIMARY KEY (directory, user_id, code_hash),
    FOREIGN KEY (directory, user_id) REFERENCES totp_secret ON DELETE CASCADE
);

-- Revocations are numbered in the order of their commits. A login is void after a later one for its user.
CREATE TABLE user_revocation (
    user_id    VARCHAR(255) PRIMARY KEY,
    generation BIGINT NOT NULL UNIQUE
);

CREATE FUNCTION gatehouse_revoke(name VARCHAR) RETURNS BOOLEAN LANGUAGE plpgsql AS $$
BEGIN
    LOCK TABLE user_revocation IN EXCLUSIVE MODE;
    INSERT INTO user_revocation SELECT name, COALESCE(MAX(generation), 0) + 1 FROM user_revocation
        ON CONFLICT (user_id) DO UPDATE SET generation = EXCLUDED.generation;
    PERFORM pg_notify('gatehouse_revocation', name);
    RETURN TRUE;
END $$;

-- A trigger, so that a user who is disabled, removed or given a new password by plain SQL is logged out too.
CREATE FUNCTION gatehouse_user_gone() RETURNS TRIGGER LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        DELETE FROM totp_secret WHERE directory = '' AND user_id = OLD.user_id;
    END IF;
    PERFORM gatehouse_revoke(OLD.user_id);
    RETURN NULL;
END $$;
CREATE TRIGGER user_removed AFTER DELETE ON user_account FOR EACH ROW EXECUTE FUNCTION gatehouse_user_gone();
CREATE TRIGGER user_locked_out AFTER UPDATE ON user_account FOR EACH ROW
    -- The upgrade of an old hash is no change of password.
    WHEN ((NEW.disabled AND NOT OLD.disabled) OR (NEW.password <> OLD.password AND OLD.password LIKE '$argon2id$%'))
    EXECUTE FUNCTION gatehouse_user_gone();
