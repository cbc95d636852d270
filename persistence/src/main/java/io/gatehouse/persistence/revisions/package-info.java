/**
 * The stored revisions and drafts of the configuration.
 * Start at {@link io.gatehouse.persistence.revisions.RevisionStore}.
 * It may use the package above it, database, and the keybox module.
 */
package io.gatehouse.persistence.revisions;
