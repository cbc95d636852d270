/**
 * The gateway's own pages, static files, and making text safe for pages and logs. Start at {@code Pages}. Uses {@code
 * http}, and no other part of {@code core}.
 */
package io.gatehouse.web.core.page;
