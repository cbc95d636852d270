package io.gatehouse.keybox.store;

/** A label in a slot. */
public record Place(String slot, String label) {
    public Place {
        Names.require("a slot", slot);
        Names.require("a label", label);
    }

    @Override
    public String toString() {
        return slot + "/" + label;
    }
}
