/**
 * The base of pages that edit the caller's draft, and the editor of its files.
 * Start at {@link io.gatehouse.admin.draft.DraftPage}.
 * It may use frame, and the beans.
 */
package io.gatehouse.admin.draft;
