/**
 * Rewrites paths, headers and bodies with regular expressions. Start at {@code RewriteFilter}. Uses {@code core}.
 */
package io.gatehouse.web.feature.rewrite;
