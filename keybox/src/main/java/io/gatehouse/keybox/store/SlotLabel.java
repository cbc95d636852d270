package io.gatehouse.keybox.store;

/** A label in a slot. */
public record SlotLabel(String slot, String label) {
    public SlotLabel {
        Names.require("a slot", slot);
        Names.require("a label", label);
    }

    @Override
    public String toString() {
        return slot + "/" + label;
    }
}
