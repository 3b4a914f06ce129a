from lhwidgets.core.jit import cache_folder


def test_kernels_are_cached_in_the_folder_that_the_user_names(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert cache_folder.__wrapped__().parent == tmp_path


def test_kernels_go_uncached_where_that_folder_cannot_be_made(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert cache_folder.__wrapped__() is None
