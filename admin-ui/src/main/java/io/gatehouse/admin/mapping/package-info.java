/**
 * Shows and edits a back end with its paths and filters as one thing.
 * Start at {@link io.gatehouse.admin.mapping.MappingEditor}.
 * It may use draft and frame, and the beans.
 */
package io.gatehouse.admin.mapping;
