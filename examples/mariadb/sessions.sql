-- The tables of a MySQLSessionStoreServlet, for MariaDB 10.6 or later. Ids differ by letter case, hence the collation.
CREATE TABLE session (
    session_id       VARCHAR(255) PRIMARY KEY,
    creation_time    BIGINT NOT NULL,
    last_access_time BIGINT NOT NULL,
    inactive_timeout BIGINT NOT NULL,
    final_timeout    BIGINT NOT NULL,
    owner_id         BIGINT NOT NULL DEFAULT 0,
    INDEX (owner_id, creation_time)
) COLLATE utf8mb4_bin;

CREATE TABLE key_id_map (
    key_id     VARCHAR(255) PRIMARY KEY,
    session_id VARCHAR(255) NOT NULL REFERENCES session (session_id) ON DELETE CASCADE
) COLLATE utf8mb4_bin;

CREATE TABLE attribute (
    session_id VARCHAR(255) NOT NULL REFERENCES session (session_id) ON DELETE CASCADE,
    name       VARCHAR(200) NOT NULL,
    value      MEDIUMBLOB,
    value_sha  VARBINARY(64),
    PRIMARY KEY (session_id, name)
) COLLATE utf8mb4_bin;

CREATE TABLE conf (
    cachename VARCHAR(100) NOT NULL,
    parameter VARCHAR(100) NOT NULL,
    value     VARCHAR(255) NOT NULL,
    PRIMARY KEY (cachename, parameter)
) COLLATE utf8mb4_bin;

INSERT INTO conf VALUES
    ('session', 'REAPER', '0'),
    ('session', 'INACTIVE_TIMEOUT', '300'),
    ('session', 'FINAL_TIMEOUT', '43100');
