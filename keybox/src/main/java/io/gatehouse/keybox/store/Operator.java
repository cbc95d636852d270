package io.gatehouse.keybox.store;

import java.util.Optional;

/** Whoever gives the keybox its commands. */
public interface Operator {
    /** For callers with nobody to ask: everything is confirmed, and nothing is shown. */
    Operator ABSENT = new Operator() {
        @Override
        public void tell(String message) {}

        @Override
        public Optional<String> ask(String question) {
            return Optional.empty();
        }

        @Override
        public boolean confirms(String question, boolean harmless) {
            return true;
        }
    };

    void tell(String message);

    /** Nothing if no answer can be had. */
    Optional<String> ask(String question);

    /** If no answer can be had, only what is {@code harmless} goes ahead. */
    boolean confirms(String question, boolean harmless);
}
