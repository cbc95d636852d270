/**
 * What all pages share: headers, notices, faults and formats.
 * Start at {@link io.gatehouse.admin.frame.Page}.
 * It may use the beans, and no other package of the console.
 */
package io.gatehouse.admin.frame;
