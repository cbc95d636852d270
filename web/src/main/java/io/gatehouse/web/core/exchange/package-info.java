/**
 * One request and its response, as filters share them. Start at {@code Exchange} and {@code Reply}; {@code Downstream}
 * is what a way in implements. Uses {@code http}, and no other part of {@code core}.
 */
package io.gatehouse.web.core.exchange;
