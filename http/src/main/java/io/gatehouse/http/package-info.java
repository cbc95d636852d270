/**
 * HTTP as values: headers, cookies, request targets and bodies. Start at {@code Headers} and {@code RequestTarget}; bad
 * input is a {@code Refusal}. Uses {@code config} for addresses, and knows no server.
 */
package io.gatehouse.http;
