-- Session tables as an operator of another gateway has them: own names, 32-bit times, no key on conf, few indexes.
CREATE TABLE c (cachename varchar(100) NOT NULL, parameter varchar(100) NOT NULL, value varchar(255) NOT NULL);
INSERT INTO c VALUES ('session', 'REAPER', '0'), ('session', 'INACTIVE_TIMEOUT', '777'), ('session', 'FINAL_TIMEOUT', '43100');
CREATE TABLE s (
    session_id varchar(255) PRIMARY KEY,
    creation_time int NOT NULL, last_access_time int NOT NULL, inactive_timeout int NOT NULL, final_timeout int NOT NULL,
    owner_id bigint NOT NULL DEFAULT 0);
CREATE TABLE k (key_id varchar(255) PRIMARY KEY, session_id varchar(255) NOT NULL REFERENCES s ON DELETE CASCADE);
CREATE TABLE a (
    session_id varchar(255) NOT NULL REFERENCES s ON DELETE CASCADE, name varchar(200) NOT NULL, value bytea, value_sha bytea,
    UNIQUE (session_id, name));
