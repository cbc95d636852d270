/**
 * The pages that say why a request goes where it goes, or was refused.
 * Start at {@link io.gatehouse.admin.explain.ExplainPage}.
 * It may use draft and frame, and the beans.
 */
package io.gatehouse.admin.explain;
