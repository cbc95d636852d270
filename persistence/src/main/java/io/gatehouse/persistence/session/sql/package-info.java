/**
 * Sessions in PostgreSQL or MariaDB.
 * Start at {@link io.gatehouse.persistence.session.sql.SqlSessionStore}.
 * It may use session and database, and the keybox module.
 */
package io.gatehouse.persistence.session.sql;
