package io.gatehouse.keybox.store;

import java.util.Optional;

/**
 * How to import a file. Without a slot or label, the key decides.
 *
 * @param name of the file, for messages
 * @param trust all certificates are to be trusted, also those that are no CA's
 * @param replace what the label holds may go
 * @param keepPassphrase a key in the file gets a getter
 */
public record ImportOptions(
        String name,
        Optional<String> slot,
        Optional<String> label,
        Optional<String> alias,
        boolean trust,
        boolean replace,
        boolean keepPassphrase) {
    public ImportOptions {
        slot.ifPresent(given -> Names.require("a slot", given));
        label.ifPresent(given -> Names.require("a label", given));
    }

    boolean allows(SlotLabel place) {
        return slot.orElse(place.slot()).equals(place.slot())
                && label.orElse(place.label()).equals(place.label());
    }
}
