"""From a sweep to a card, as an engineer does it."""


def test_a_card_is_set_up_read_copied_and_downloaded(visit):
    visitor = visit("?view=prony&example=melt", permissions=["clipboard-read", "clipboard-write"])
    page = visitor.page
    visitor.sees("terms follow G(t)")
    needed = visitor.until(lambda: visitor.curves("prony_terms"))["Terms"].shape[1]
    page.get_by_role("slider", name="Maximum number of terms").press("ArrowLeft")
    visitor.sees(f"{needed - 1} terms follow G(t)")
    visitor.sees("Too few terms")

    visitor.select("Card for", "FEBio")
    visitor.sees("needs what a sweep does not measure")
    visitor.click("Use 6 terms")
    visitor.until(lambda: visitor.curves("prony_terms")["Terms"].shape[1] == 6)
    page.get_by_label("Bulk modulus (Pa)").fill("2e9")
    page.keyboard.press("Enter")
    visitor.sees("<k>2.00000000000000E+09</k>")

    visitor.click("Copy the card")
    name, card = visitor.download("Download the card")
    assert name == "Linear_melt_prony.xml"
    assert page.evaluate("navigator.clipboard.readText()") == card.decode()
    assert "solver=febio" in page.url


def test_the_last_samples_plots_are_out_of_sight_while_the_next_is_computed(visit):
    visitor = visit("?view=prony")
    visitor.sees("Misfit of the card")
    visitor.page.locator(".in-views-prony .plots").evaluate(
        """plots => {
            window.seen = []
            const look = () => seen.push(getComputedStyle(plots).visibility)
            const root = document.querySelector(".in-views-prony")
            new MutationObserver(look).observe(root, {attributeFilter: ["data-between-scenes"]})
        }"""
    )
    visitor.select("Example", "Linear melt")
    visitor.until(lambda: visitor.page.evaluate("seen") == ["hidden", "visible"])
