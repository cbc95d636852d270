/**
 * Lets a client follow only the links that the application gave it. Start at {@code UrlEncryptionFilter}. Uses {@code
 * core}, {@code markup} and {@code tokens}.
 */
package io.gatehouse.web.feature.urlencryption;
