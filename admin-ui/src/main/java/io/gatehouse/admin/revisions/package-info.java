/**
 * The pages that review and activate a draft, and roll a revision back.
 * Start at {@link io.gatehouse.admin.revisions.ChangesPage}.
 * It may use mapping and frame, and the beans.
 */
package io.gatehouse.admin.revisions;
