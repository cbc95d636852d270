package io.gatehouse.realm.flow;

import io.gatehouse.tokens.PublicApi;

/**
 * One step of a login flow. An implementation has a public constructor without arguments, is shared between threads,
 * and keeps what it must remember between requests in the context's notes.
 */
@PublicApi
@FunctionalInterface
public interface LoginStep {

    /** Called for each request that reaches the step, until it passes. */
    Outcome run(StepContext context);
}
