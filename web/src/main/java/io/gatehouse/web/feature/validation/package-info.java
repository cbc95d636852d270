/**
 * Allows, denies or requires headers and parameters. Start at {@code Validator}. Uses {@code core}.
 */
package io.gatehouse.web.feature.validation;
