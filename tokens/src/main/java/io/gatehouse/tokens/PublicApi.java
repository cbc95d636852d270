package io.gatehouse.tokens;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Marks a type that keeps working in later releases. Every other type of Gatehouse is internal. */
@Documented
@Target(ElementType.TYPE)
@PublicApi
public @interface PublicApi {}
