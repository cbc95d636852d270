/**
 * The pages that say how people log in: a realm's ways, second factors, providers and directory.
 * Start at {@link io.gatehouse.admin.realms.RealmsPage}. It uses {@code draft}, {@code form} and {@code frame}.
 */
package io.gatehouse.admin.realms;
